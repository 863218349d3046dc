/* With maker.c, a program of two units that the tests build in many ways. It leaves one instance,
 * and prints the line of each call on the way to it. */
#include <stdio.h>

int make_outer(int count);

int main(int count, char **words) {
    (void)words;
    printf("main %d\n", __LINE__ + 1);
    int result = make_outer(count);
    puts("done 0");
    return result;
}
