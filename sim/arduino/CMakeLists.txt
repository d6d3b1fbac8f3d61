# Arduino.h on the C API. Its headers have a folder of their own, as their names are not ours.
add_library(bqemu_arduino STATIC clock.cpp interrupts.cpp pin_calls.cpp port_registers.cpp ports.cpp
            print.cpp serial.cpp)
add_library(bqemu::arduino ALIAS bqemu_arduino)
set_target_properties(bqemu_arduino PROPERTIES EXPORT_NAME arduino)
target_include_directories(bqemu_arduino PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_definitions(bqemu_arduino PUBLIC ARDUINO=10819 F_CPU=16000000L)
target_link_libraries(bqemu_arduino PUBLIC bqemu)
bqemu_warnings(bqemu_arduino)
