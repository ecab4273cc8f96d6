# Links the program and the Python module so that they need only the C and C++ runtimes.
include_guard(GLOBAL)
include(CheckCXXSourceCompiles)

# Sets `result` to the static libraries of these names, or to nothing if one is missing.
function(epsim_find_archives result)
  set(${result} "" PARENT_SCOPE)
  set(found "")
  foreach(name IN LISTS ARGN)
    find_library(EPSIM_ARCHIVE_${name} lib${name}.a)
    mark_as_advanced(EPSIM_ARCHIVE_${name})
    if(NOT EPSIM_ARCHIVE_${name})
      message(WARNING "There is no lib${name}.a, so epsim will need shared libraries. "
                      "EPSIM_STATIC_PROGRAM=OFF accepts that.")
      return()
    endif()
    list(APPEND found ${EPSIM_ARCHIVE_${name}})
  endforeach()
  set(${result} ${found} PARENT_SCOPE)
endfunction()

# Further arguments name the libraries that the target needs besides those of epsim::io.
function(epsim_link_statically target)
  epsim_find_archives(archives archive lzma z ${ARGN})
  if(NOT archives)
    return()
  endif()
  # The parts of libarchive that are called need only lzma and zlib, if the linker can drop the rest.
  set(options LINKER:--as-needed,--gc-sections)
  get_target_property(type ${target} TYPE)
  if(type STREQUAL MODULE_LIBRARY)
    # What a module exports is never dropped, and could clash with another module's copy.
    list(APPEND options LINKER:--exclude-libs,ALL)
    set(CMAKE_REQUIRED_FLAGS "-fPIC -shared -Wl,-z,defs")
  endif()
  set(CMAKE_REQUIRED_LIBRARIES ${archives})
  set(CMAKE_REQUIRED_LINK_OPTIONS ${options})
  check_cxx_source_compiles([[
    #include <archive.h>
    int main() {
      archive* const a = archive_write_new();
      return archive_write_set_format_pax_restricted(a) + archive_write_add_filter_gzip(a) +
             archive_write_add_filter_xz(a) + archive_read_support_format_tar(archive_read_new());
    }]] EPSIM_STATIC_LIBARCHIVE_LINKS_${type})
  if(NOT EPSIM_STATIC_LIBARCHIVE_LINKS_${type})
    message(WARNING "This libarchive.a needs more than lzma and zlib, or is not position-independent, "
                    "so ${target} will need shared libraries. EPSIM_STATIC_PROGRAM=OFF accepts that.")
    return()
  endif()
  # These come before the shared libraries of the same names, which are then left unused.
  get_target_property(libraries ${target} LINK_LIBRARIES)
  set_target_properties(${target} PROPERTIES
                        LINK_LIBRARIES "epsim::io;epsim::epsim;${archives};${libraries}")
  target_link_options(${target} PRIVATE ${options})
endfunction()

# The licences of what is compiled or linked in ask that their notices go along. This is where
# Debian keeps them.
function(epsim_install_notices destination)
  foreach(package libabsl-dev libarchive-dev libcli11-dev libfccp-dev liblzma-dev
                  nlohmann-json3-dev robin-map-dev zlib1g-dev)
    if(EXISTS /usr/share/doc/${package}/copyright)
      install(FILES /usr/share/doc/${package}/copyright DESTINATION ${destination} RENAME ${package})
    endif()
  endforeach()
endfunction()
