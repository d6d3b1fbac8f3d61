set(PACKAGE_VERSION_COMPATIBLE TRUE)  # requirements.txt chooses the version
