# The INA228 model for driver_test.py, which only `make sensor-test` builds and runs.
add_library(ina228_pins MODULE EXCLUDE_FROM_ALL ina228_pins.cpp)
target_link_libraries(ina228_pins PRIVATE bqemu)
bqemu_warnings(ina228_pins)
