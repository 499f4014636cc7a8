# What `cmake --install` installs, and the Debian package of it. All of it is public for good.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS ballast_client ballast_core ballast_messages ballast_stubs EXPORT BallastTargets
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
# The protos go beside their headers, which is where protoc looks for imports.
install(DIRECTORY include/ballast proto/ballast ${PROJECT_BINARY_DIR}/generated/ballast
  TYPE INCLUDE FILES_MATCHING PATTERN *.h PATTERN *.proto)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Ballast)
configure_package_config_file(cmake/BallastConfig.cmake.in cmake/BallastConfig.cmake
  INSTALL_DESTINATION ${config_dir} NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(cmake/BallastConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/cmake/ DESTINATION ${config_dir})
install(EXPORT BallastTargets NAMESPACE Ballast:: DESTINATION ${config_dir})

if(NOT BALLAST_BUILD_PROGRAMS)
  return()
endif()
install(TARGETS ballast ballastd)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME ballast)
set(CPACK_PACKAGE_CONTACT "The Ballast maintainers")
set(CPACK_PACKAGE_DESCRIPTION
  "Plans projects whose durations are uncertain, under shared resources and
time lags, and gives a finish date that holds with a chosen probability.
Holds the server, the command, the API's protos and the C++ libraries.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Needed only to build against the libraries.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
  "libabsl-dev, libgrpc++-dev, libhwy-dev, libicu-dev, libprotobuf-dev, libpugixml-dev, libxlsxwriter-dev, libzip-dev, pkg-config, protobuf-compiler, protobuf-compiler-grpc")
include(CPack)
