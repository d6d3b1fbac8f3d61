# The example drivers' own tests. `make package-test` builds them outside the checkout as well.
file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/sim/examples/drivers/*.c*)
bqemu_test_topic(drivers SOURCES ${sources})
