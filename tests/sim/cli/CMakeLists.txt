# These run the bqemu command as a user does.
bqemu_command_tests(cli)
