#include "analysis/budgets/budget_file.h"
#include "base/text_file.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *problem;
    char *text = text_file_decode(data, size, &problem);
    Budgets budgets = {0};
    if (text)
        budgets_parse(&budgets, text, "fuzzed");
    for (size_t i = 0; i < budgets.list.count; i++)
        if (!(budgets.list.items[i].amount >= 0) || !budgets.list.items[i].text)
            abort();
    budgets_free(&budgets);
    free(text);
    return 0;
}
