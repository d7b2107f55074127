# `cmake --install`, and the Debian package that `cpack` makes.
include(GNUInstallDirs)

# decorum and decorumd look for decorum-cached, decorum-connect and decorum-worker beside themselves.
install(TARGETS decorum decorum-cached decorum-connect decorumd decorum-worker)
install(TARGETS decorum-batch decorum-lsp)
if(DECORUM_WITH_NATS)
  install(TARGETS decorum-node)
endif()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/core/include/ TYPE INCLUDE)
install(DIRECTORY man/ DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)
install(FILES ${PROJECT_SOURCE_DIR}/protocol/openrpc.json haproxy.cfg nats.conf
        DESTINATION ${CMAKE_INSTALL_DATADIR}/decorum)
install(FILES decorumd.service DESTINATION lib/systemd/system)
install(FILES ${PROJECT_BINARY_DIR}/libdecorum.a TYPE LIB)

file(RELATIVE_PATH pkgconfig_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(decorum.pc.in decorum.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/decorum.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Decorum project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "SMT solver and solver server")
set(CPACK_PACKAGE_DESCRIPTION
    "Decorum decides SMT-LIB formulas that mix data structures with any element
theory, finite ones included. This package has the command, the daemon, the
batch runner, the language server and the C library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libgmp-dev, libsodium-dev, libsqlite3-dev, haproxy, nats-server")
include(CPack)
