# Defines bqemu::zip if libzip is installed. Debian's libzip-config.cmake cannot be used, as it
# demands programs from other packages.
find_library(BQEMU_ZIP_LIBRARY zip)
find_path(BQEMU_ZIP_INCLUDE zip.h)
if(BQEMU_ZIP_LIBRARY AND BQEMU_ZIP_INCLUDE AND NOT TARGET bqemu::zip)
  add_library(bqemu::zip UNKNOWN IMPORTED)
  set_target_properties(bqemu::zip PROPERTIES IMPORTED_LOCATION ${BQEMU_ZIP_LIBRARY}
                        INTERFACE_INCLUDE_DIRECTORIES ${BQEMU_ZIP_INCLUDE})
endif()
