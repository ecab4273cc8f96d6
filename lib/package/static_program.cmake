# Links the program so that it needs only the C and C++ runtimes.

# Sets `result` to the static libraries of these names, or to nothing if one is missing.
function(epsim_find_archives result)
  set(${result} "" PARENT_SCOPE)
  foreach(name IN LISTS ARGN)
    find_library(EPSIM_ARCHIVE_${name} lib${name}.a)
    mark_as_advanced(EPSIM_ARCHIVE_${name})
    if(NOT EPSIM_ARCHIVE_${name})
      message(WARNING "There is no lib${name}.a, so the program will need shared libraries. "
                      "EPSIM_STATIC_PROGRAM=OFF accepts that.")
      return()
    endif()
    list(APPEND archives ${EPSIM_ARCHIVE_${name}})
  endforeach()
  set(${result} ${archives} PARENT_SCOPE)
endfunction()

epsim_find_archives(archives archive lzma z absl_str_format_internal absl_strings
                    absl_strings_internal absl_int128 absl_throw_delegate absl_raw_logging_internal)
# The parts of libarchive that are called need only lzma and zlib, if the linker can drop the rest.
if(archives)
  include(CheckCXXSourceCompiles)
  block()
    set(CMAKE_REQUIRED_LIBRARIES ${archives})
    set(CMAKE_REQUIRED_LINK_OPTIONS LINKER:--gc-sections)
    check_cxx_source_compiles([[
      #include <archive.h>
      int main() {
        archive* const a = archive_write_new();
        return archive_write_set_format_pax_restricted(a) + archive_write_add_filter_gzip(a) +
               archive_write_add_filter_xz(a) + archive_read_support_format_tar(archive_read_new());
      }]] EPSIM_STATIC_LIBARCHIVE_LINKS)
  endblock()
  if(NOT EPSIM_STATIC_LIBARCHIVE_LINKS)
    message(WARNING "This libarchive.a needs more than lzma and zlib, so the program will need "
                    "shared libraries. EPSIM_STATIC_PROGRAM=OFF accepts that.")
  endif()
endif()
if(archives AND EPSIM_STATIC_LIBARCHIVE_LINKS)
  # These come before the shared libraries of the same names, which are then left unused.
  get_target_property(libraries epsim_program LINK_LIBRARIES)
  set_target_properties(epsim_program PROPERTIES
                        LINK_LIBRARIES "epsim::io;epsim::epsim;${archives};${libraries}")
  target_link_options(epsim_program PRIVATE LINKER:--as-needed,--gc-sections)
  # Their licences ask that their notices go along. This is where Debian keeps them.
  foreach(package libabsl-dev libarchive-dev liblzma-dev zlib1g-dev)
    if(EPSIM_INSTALL AND EXISTS /usr/share/doc/${package}/copyright)
      include(GNUInstallDirs)
      install(FILES /usr/share/doc/${package}/copyright
              DESTINATION ${CMAKE_INSTALL_DOCDIR}/notices RENAME ${package})
    endif()
  endforeach()
endif()
