# libmislab as users link it, and the files that let their builds find it.
include(CMakePackageConfigHelpers)

# The archives' objects, of which only the functions marked MIS_API are visible.
add_library(mislab_library SHARED $<TARGET_OBJECTS:mislab_core> $<TARGET_OBJECTS:mislab_reports>)
add_library(mislab::mislab ALIAS mislab_library)
target_link_libraries(mislab_library PRIVATE mislab_reports)
target_link_options(mislab_library PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/mislab.map)
target_include_directories(mislab_library INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(mislab_library PROPERTIES OUTPUT_NAME mislab EXPORT_NAME mislab
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/mislab.map
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/mislab)
install(TARGETS mislab_library EXPORT mislab)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/lib/include/mislab TYPE INCLUDE)
install(EXPORT mislab NAMESPACE mislab:: FILE mislab-config.cmake DESTINATION ${package_folder})
write_basic_package_version_file(mislab-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/mislab-config-version.cmake DESTINATION ${package_folder})

# Paths are relative to the .pc file, so that the installed tree can be moved.
file(RELATIVE_PATH pc_includes ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(mislab.pc.in mislab.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/mislab.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)

if(MISLAB_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The mislab maintainers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot")
  include(CPack)
endif()
