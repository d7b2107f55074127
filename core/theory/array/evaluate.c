#include "theory/array/evaluate.h"

#include "model/table.h"

static Term evaluate(Model *model, Application a) {
  if (a.op == OP_LAMBDA || a.op == OP_SLOT)
    return UNDETERMINED;
  if (a.op == OP_DESCRIPTION)
    return a.args[0];
  if (a.op == OP_CONST_ARRAY)
    return table_constant(model->terms, a.sort, a.args[0]);
  if (a.op == OP_SELECT)
    return table_get(model->terms, a.args[0], a.args[1]);
  return domain_settle(model->domains, table_put(model->terms, a.args[0], a.args[1], a.args[2]));
}

const Semantics array_semantics = {
    .evaluate = evaluate, .retry = retry_with_lambdas, .describe = describe_with_lambdas};
