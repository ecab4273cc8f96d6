# What a wheel holds besides the Python sources.
install(TARGETS epsim_python LIBRARY DESTINATION epsim)
if(TARGET epsim_program)
  install(TARGETS epsim_program RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
endif()

set(notices ${SKBUILD_METADATA_DIR}/licenses/notices)
include(../package/static_linking.cmake)
epsim_install_notices(${notices})
file(GLOB licence ${nanobind_installed}-*.dist-info/licenses/LICENSE)
if(licence)
  install(FILES ${licence} DESTINATION ${notices} RENAME nanobind)
endif()
# nanobind holds this hash map, whose notice is the first comment of its header.
file(READ ${nanobind_copy}/ext/robin_map/include/tsl/robin_map.h header)
string(FIND "${header}" "#ifndef" length)
string(SUBSTRING "${header}" 0 ${length} notice)
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/robin-map "${notice}")
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/robin-map DESTINATION ${notices})
