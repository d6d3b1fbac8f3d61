include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(data_dir ${CMAKE_INSTALL_DATADIR}/bqemu)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/bqemu)

# The simulator writes the GTKWave views itself, so they always match its signals.
foreach(chip IN LISTS BQEMU_CHIPS)
  set(tour ${CMAKE_CURRENT_SOURCE_DIR}/examples/${chip}-tour.bq)
  add_custom_command(OUTPUT ${chip}.gtkw DEPENDS bqemu_cli ${tour} VERBATIM
                     COMMAND bqemu_cli run ${tour} --wave tour-${chip}.fst --view tour-${chip}.gtkw > /dev/null
                     COMMAND grep -v "^\\[dumpfile" tour-${chip}.gtkw > ${chip}.gtkw)
  list(APPEND views ${CMAKE_CURRENT_BINARY_DIR}/${chip}.gtkw)
endforeach()
add_custom_target(bqemu_views ALL DEPENDS ${views})

# A plain `make` builds this, so it has to cover all that is installed.
add_custom_target(bqemu_installed)
add_dependencies(bqemu_installed bqemu_cli bqemu_c bqemu_arduino bqemu_views)

install(TARGETS bqemu_cli bqemu_c)
install(TARGETS bqemu EXPORT bqemu INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/bqemu TYPE INCLUDE)
install(TARGETS bqemu_arduino EXPORT bqemu INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/bqemu-arduino)
install(DIRECTORY arduino/include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/bqemu-arduino)
install(DIRECTORY ../rtl examples DESTINATION ${data_dir} PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ../fpga DESTINATION ${data_dir} FILES_MATCHING PATTERN *.sv PATTERN *.f PATTERN flow EXCLUDE)
install(FILES ../constraints/bq_board_logic.sdc DESTINATION ${data_dir}/constraints)
install(FILES ${views} DESTINATION ${data_dir}/waves)
install(DIRECTORY ../docs TYPE DOC)
install(FILES ../README.md TYPE DOC)

write_basic_package_version_file(bqemu-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT bqemu NAMESPACE bqemu:: FILE bqemu-targets.cmake DESTINATION ${package_dir})
install(FILES cmake/bqemu-config.cmake cmake/bqemu-zip.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/bqemu-config-version.cmake DESTINATION ${package_dir})

# Relative to their own folder, so that they hold under any prefix.
file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
string(REGEX REPLACE "/$" "" pc_to_prefix ${pc_to_prefix})
foreach(name bqemu bqemu-arduino)
  configure_file(cmake/${name}.pc.in ${name}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The bqemu developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libfmt-dev, libzip-dev, zlib1g-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS gtkwave)
include(CPack)
