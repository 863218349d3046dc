/* Prints how a run did against its budgets. It only borrows the results. */
#ifndef GPUNAMES_CLI_OUTPUT_BUDGET_OUTPUT_H
#define GPUNAMES_CLI_OUTPUT_BUDGET_OUTPUT_H

#include "analysis/budgets/budgets.h"
#include "cli/output/json.h"

/* On standard error: those that hold, then those that fail. */
void print_budget_results(const BudgetResults *results);
/* A line for each. */
void json_budget_results(Json *json, const BudgetResults *results);

#endif
