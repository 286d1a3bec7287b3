/* Criterion starts libgit2 in every test's process, only to print differences, and Debian's libgit2
 * then parses all the machine's certificates. That takes longer than most tests do. No test uses
 * the network, so this takes the parser's place and loads none. */
int mbedtls_x509_crt_parse_file(void *chain, const char *path) {
    (void)chain;
    (void)path;
    return 0;
}
