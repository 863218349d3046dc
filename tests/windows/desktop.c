/* Keeps Wine's desktop open until its standard input ends. */
#include <stdio.h>
#include <windows.h>

int main(void) {
    GetDesktopWindow();
    puts("ready");
    fflush(stdout);
    return getchar() != EOF;
}
