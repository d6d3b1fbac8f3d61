bqemu_command_tests(tools)
