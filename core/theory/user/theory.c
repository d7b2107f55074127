#include "theory/user/evaluate.h"
#include "theory/user/user.h"

const Theory user_theory = {
    .name = "user",
    .semantics = &user_semantics,
    .solver = &user_solver,
};
