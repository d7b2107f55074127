# Loading shared libraries takes longer than solving a small problem, so a program that is started
# once for each problem links libdecorum statically, with all that it needs, where the archives exist.
include(CheckCSourceCompiles)
option(DECORUM_STATIC "Link the decorum command statically where that is possible" ON)

function(link_libdecorum_for_quick_start target)
  get_target_property(libraries libdecorum INTERFACE_LINK_LIBRARIES)
  set(archives)
  foreach(library ${libraries})
    if(library MATCHES "PkgConfig::([A-Za-z0-9_]+)")
      list(APPEND archives ${${CMAKE_MATCH_1}_STATIC_LDFLAGS})
    else()
      list(APPEND archives ${library})
    endif()
  endforeach()

  # Debian's SQLite asks for zlib, and does not use it.
  list(REMOVE_ITEM archives -lz)

  if(DECORUM_STATIC AND NOT DECORUM_SANITIZE AND NOT CMAKE_C_FLAGS MATCHES "-fsanitize")
    set(CMAKE_REQUIRED_LINK_OPTIONS -static-pie)
    set(CMAKE_REQUIRED_LIBRARIES ${archives})
    check_c_source_compiles("#include <gmp.h>
      int main(void) { mpz_t x; mpz_init(x); mpz_mul(x, x, x); return 0; }" HAVE_STATIC_ARCHIVES)
    if(HAVE_STATIC_ARCHIVES)
      add_dependencies(${target} libdecorum)
      target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/core/include)
      target_link_libraries(${target} PRIVATE $<TARGET_FILE:libdecorum> ${archives})
      # SQLite refers to dlopen for extensions, which are never turned on.
      target_link_options(${target} PRIVATE -static-pie LINKER:--wrap=dlopen
                          LINKER:--defsym=__wrap_dlopen=abort)
      return()
    endif()
  endif()
  target_link_libraries(${target} PRIVATE libdecorum)
endfunction()
