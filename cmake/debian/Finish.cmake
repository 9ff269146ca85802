# CPack runs this on the staged files. Debian wants a changelog, and wants that and the man page compressed.
file(GLOB_RECURSE manual "${CPACK_TEMPORARY_DIRECTORY}/*/hexp.1")
get_filename_component(share "${manual}/../../.." ABSOLUTE)
set(changelog "${share}/doc/hexp/changelog")
string(TIMESTAMP now "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE "${changelog}" "hexp (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium\n\n"
     "  * Built from the source, whose git history has the changes.\n\n -- ${CPACK_PACKAGE_CONTACT}  ${now}\n")
execute_process(COMMAND chmod 644 "${changelog}")
execute_process(COMMAND gzip -9n "${manual}" "${changelog}" COMMAND_ERROR_IS_FATAL ANY)
