pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET GLOBAL libcjson)

file(GLOB protocol_sources CONFIGURE_DEPENDS *.c)
add_library(decorum_protocol STATIC ${protocol_sources})
target_include_directories(decorum_protocol PUBLIC ${PROJECT_SOURCE_DIR}
                                                   ${PROJECT_SOURCE_DIR}/core/include)
target_link_libraries(decorum_protocol PUBLIC PkgConfig::CJSON)
