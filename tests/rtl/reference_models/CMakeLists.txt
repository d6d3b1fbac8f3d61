bqemu_test_topic(model)
# The references step through days of simulated time, so they are optimised unlike other tests.
file(GLOB references *_reference.cpp counters.cpp sense_input.cpp)
set_source_files_properties(${references} PROPERTIES COMPILE_OPTIONS -O1)
