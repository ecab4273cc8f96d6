# What `cmake --install` and CPack deliver. No file holds the prefix, so the tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/epsim)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR
           BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig OUTPUT_VARIABLE headers_from_pc)

# The rules are always there, since a host can export a target only if ours are exported too.
set(on_request "")
if(NOT EPSIM_INSTALL)
  set(on_request COMPONENT epsim EXCLUDE_FROM_ALL)
endif()

function(epsim_install_library target description requires)
  install(TARGETS ${target} EXPORT ${target} ${on_request}
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT ${target} NAMESPACE epsim:: FILE ${target}Targets.cmake DESTINATION ${config_dir}
          ${on_request})
  export(EXPORT ${target} NAMESPACE epsim:: FILE ${target}Targets.cmake)
  string(REPLACE _ - name ${target})
  get_target_property(options ${target} INTERFACE_LINK_OPTIONS)
  set(link_flags "")
  if(options)
    string(REPLACE LINKER: " -Wl," link_flags ${options})
  endif()
  configure_file(epsim.pc.in ${name}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
          ${on_request})
endfunction()

epsim_install_library(epsim "${epsim_DESCRIPTION}" "")
if(TARGET epsim_io)
  epsim_install_library(epsim_io "Model files for epsim" "epsim libarchive zlib")
endif()
if(TARGET epsim_c)
  epsim_install_library(epsim_c "The C API of epsim" "")
endif()
install(DIRECTORY ${epsim_SOURCE_DIR}/include/epsim TYPE INCLUDE ${on_request})

configure_file(epsimConfig.cmake.in epsimConfig.cmake @ONLY)
write_basic_package_version_file(epsimConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/epsimConfig.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/epsimConfigVersion.cmake DESTINATION ${config_dir}
        ${on_request})

if(NOT EPSIM_INSTALL)
  return()
endif()
if(TARGET epsim_program)
  install(TARGETS epsim_program)
  include(static_linking.cmake)
  epsim_install_notices(${CMAKE_INSTALL_DOCDIR}/notices)
endif()
install(FILES ${epsim_SOURCE_DIR}/LICENSE ${epsim_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${epsim_SOURCE_DIR}/docs TYPE DOC)
if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  include(CPack)
endif()
