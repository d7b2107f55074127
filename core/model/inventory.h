/* What a model has been told, for whoever stores it. */
#ifndef DECORUM_MODEL_INVENTORY_H
#define DECORUM_MODEL_INVENTORY_H

#include "model/model.h"

/* Appends every point that was set or defined. Those of one function keep their order. */
void model_all_points(const Model *model, IdVec *points);

/* Appends what model_suggest was given, as variable, value, variable, value. */
void model_suggestions(const Model *model, IdVec *pairs);

#endif
