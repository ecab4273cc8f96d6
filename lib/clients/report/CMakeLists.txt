# What the clients say and draw. It sees the public headers only. It goes into the Python module,
# so it cannot use Abseil, whose static libraries are not position-independent.
add_library(epsim_report STATIC EXCLUDE_FROM_ALL)
epsim_add_folders(epsim_report .)
epsim_configure(epsim_report)
target_include_directories(epsim_report PUBLIC ..)
target_link_libraries(epsim_report PUBLIC epsim::epsim Boost::headers)
set_target_properties(epsim_report PROPERTIES CXX_VISIBILITY_PRESET hidden)
