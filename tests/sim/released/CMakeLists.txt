# What version 0.1.0 offered, used as its users do. These files change only to hold more of it.
bqemu_test_topic(released SOURCES hal_user.c)
bqemu_command_tests(released)
