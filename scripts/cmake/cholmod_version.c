/* CMake runs this to learn whether CHOLMOD's header and library belong together. */
#include <cholmod.h>
#include <stdio.h>

int main(void) {
    int version[3];
    cholmod_version(version);
    printf("the header is of version %d.%d, and the library of %d.%d\n", CHOLMOD_MAIN_VERSION,
           CHOLMOD_SUB_VERSION, version[0], version[1]);
    return version[0] != CHOLMOD_MAIN_VERSION || version[1] != CHOLMOD_SUB_VERSION;
}
