find_package(LibArchive REQUIRED)
find_package(ZLIB REQUIRED)
# Ben Strasser's fast-cpp-csv-parser, which is one header.
find_path(EPSIM_CSV_INCLUDE_DIR csv.h PATH_SUFFIXES libfccp fast-cpp-csv-parser REQUIRED)

add_library(epsim_io STATIC)
epsim_add_folders(epsim_io . streams aut dot drn explicit pa table umb)
# These folders are too small to be a unit each.
get_target_property(sources epsim_io SOURCES)
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP io)
add_library(epsim::io ALIAS epsim_io)
set_target_properties(epsim_io PROPERTIES EXPORT_NAME io)
epsim_configure(epsim_io)
epsim_use_internals(epsim_io)
target_include_directories(epsim_io SYSTEM PRIVATE ${EPSIM_CSV_INCLUDE_DIR})
target_link_libraries(epsim_io PUBLIC epsim::epsim PRIVATE LibArchive::LibArchive ZLIB::ZLIB)
epsim_hide_symbols(epsim_io)
