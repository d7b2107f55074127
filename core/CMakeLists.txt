pkg_check_modules(GMP REQUIRED IMPORTED_TARGET GLOBAL gmp)
pkg_check_modules(SODIUM REQUIRED IMPORTED_TARGET GLOBAL libsodium)
pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET GLOBAL sqlite3)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS *.c)
add_library(libdecorum STATIC ${core_sources})
set_target_properties(libdecorum PROPERTIES OUTPUT_NAME decorum)
target_include_directories(libdecorum PUBLIC include PRIVATE .)
target_link_libraries(libdecorum PUBLIC PkgConfig::GMP PkgConfig::SODIUM PkgConfig::SQLITE m)
