#include "server/worker/worker.h"

#include "protocol/json_write.h"

static void write_texts(Buffer *json, const char *name, const DecorumTexts *texts) {
  json_strings(json, name, texts->items, texts->count);
}

void write_candidate(Buffer *json, bool candidate) {
  if (candidate)
    json_bool(json, "candidate", true);
}

void write_check(Buffer *json, const DecorumCheck *check) {
  json_string(json, "status", decorum_status_name(check->status));
  if (check->status == DECORUM_UNKNOWN)
    json_string(json, "reason", decorum_reason_name(check->reason));
  if (check->detail)
    json_string(json, "detail", check->detail);
  write_candidate(json, check->candidate);
  json_bool(json, "cached", check->cached);
  json_decimal(json, "timeMs", check->milliseconds);
  json_number(json, "rlimit", check->rlimit);
  if (check->profile)
    json_string(json, "profile", check->profile);
  json_open_object(json, "stats");
  for (size_t i = 0; i < check->counter_count; i++)
    json_number(json, check->counters[i].name, check->counters[i].value);
  json_close_object(json);
}

static void write_entry(Buffer *json, const DecorumEntry *entry) {
  json_open_object(json, NULL);
  json_string(json, "name", entry->name);
  json_open_array(json, "params");
  for (size_t i = 0; i < entry->parameter_count; i++) {
    json_open_object(json, NULL);
    json_string(json, "name", entry->parameters[i].name);
    json_string(json, "sort", entry->parameters[i].sort);
    json_close_object(json);
  }
  json_close_array(json);
  json_string(json, "sort", entry->sort);
  json_string(json, "value", entry->value);
  json_close_object(json);
}

void write_model(Buffer *json, const DecorumModel *model) {
  write_candidate(json, model->candidate);
  json_open_array(json, "model");
  for (size_t i = 0; i < model->entry_count; i++)
    write_entry(json, &model->entries[i]);
  json_close_array(json);
  json_open_array(json, "universes");
  for (size_t i = 0; i < model->universe_count; i++) {
    json_open_object(json, NULL);
    json_string(json, "sort", model->universes[i].sort);
    write_texts(json, "elements", &model->universes[i].elements);
    json_close_object(json);
  }
  json_close_array(json);
}

void write_core(Buffer *json, const DecorumCore *core) {
  write_texts(json, "names", &core->names);
  write_texts(json, "assumptions", &core->assumptions);
  json_bool(json, "minimal", core->minimal);
}

static void write_step(Buffer *json, const DecorumPlanStep *step) {
  json_open_object(json, NULL);
  json_string(json, "sort", step->sort);
  json_string(json, "theory", step->theory);
  json_bool(json, "shared", step->shared);
  json_string(json, "method", step->method);
  json_string(json, "size", step->size);
  json_number(json, "classes", step->classes);
  json_close_object(json);
}

static void write_witness(Buffer *json, const DecorumWitness *witness) {
  json_open_object(json, NULL);
  json_string(json, "literal", witness->literal);
  json_string(json, "variable", witness->variable);
  json_string(json, "sort", witness->sort);
  json_close_object(json);
}

static void write_arranged(Buffer *json, const DecorumArranged *pair) {
  json_open_object(json, NULL);
  json_string(json, "left", pair->left);
  json_string(json, "right", pair->right);
  json_bool(json, "equal", pair->equal);
  json_close_object(json);
}

static void write_cardinality(Buffer *json, const DecorumCardinality *cardinality) {
  json_open_object(json, NULL);
  json_string(json, "sort", cardinality->sort);
  json_number(json, "size", cardinality->size);
  write_texts(json, "terms", &cardinality->terms);
  json_string(json, "summary", cardinality->summary);
  json_close_object(json);
}

void write_explanation(Buffer *json, const DecorumExplanation *explanation) {
  json_open_array(json, "plan");
  for (size_t i = 0; i < explanation->plan_count; i++)
    write_step(json, &explanation->plan[i]);
  json_close_array(json);
  json_open_array(json, "witnesses");
  for (size_t i = 0; i < explanation->witness_count; i++)
    write_witness(json, &explanation->witnesses[i]);
  json_close_array(json);
  json_open_array(json, "arrangement");
  for (size_t i = 0; i < explanation->arrangement_count; i++)
    write_arranged(json, &explanation->arrangement[i]);
  json_close_array(json);
  json_open_array(json, "cardinalities");
  for (size_t i = 0; i < explanation->cardinality_count; i++)
    write_cardinality(json, &explanation->cardinalities[i]);
  json_close_array(json);
}

static void write_assertion_cost(Buffer *json, const DecorumAssertionCost *cost) {
  json_open_object(json, NULL);
  json_number(json, "position", cost->position);
  json_bool(json, "assumed", cost->assumed);
  if (cost->name)
    json_string(json, "name", cost->name);
  json_string(json, "text", cost->text);
  json_number(json, "instances", cost->instances);
  json_number(json, "matches", cost->matches);
  json_number(json, "decisions", cost->decisions);
  json_close_object(json);
}

static void write_quantifier_cost(Buffer *json, const DecorumQuantifierCost *cost) {
  json_open_object(json, NULL);
  json_string(json, "name", cost->name);
  if (cost->skolemid)
    json_string(json, "skolemid", cost->skolemid);
  json_number(json, "instances", cost->instances);
  json_number(json, "matches", cost->matches);
  json_number(json, "generation", cost->generation);
  json_close_object(json);
}

static void write_theory_cost(Buffer *json, const DecorumTheoryCost *cost) {
  json_open_object(json, NULL);
  json_string(json, "name", cost->name);
  json_number(json, "inferences", cost->inferences);
  json_close_object(json);
}

static void write_loop(Buffer *json, const DecorumLoop *loop) {
  json_open_object(json, "loop");
  json_number(json, "rounds", loop->rounds);
  json_number(json, "period", loop->period);
  json_open_array(json, "instances");
  for (size_t i = 0; i < loop->instance_count; i++) {
    const DecorumInstance *instance = &loop->instances[i];
    json_open_object(json, NULL);
    json_string(json, "quantifier", instance->quantifier);
    json_strings(json, "terms", instance->terms.items, instance->terms.count);
    json_close_object(json);
  }
  json_close_array(json);
  json_close_object(json);
}

void write_profile(Buffer *json, const DecorumProfile *profile) {
  json_number(json, "searches", profile->searches);
  json_open_array(json, "assertions");
  for (size_t i = 0; i < profile->assertion_count; i++)
    write_assertion_cost(json, &profile->assertions[i]);
  json_close_array(json);
  json_open_array(json, "quantifiers");
  for (size_t i = 0; i < profile->quantifier_count; i++)
    write_quantifier_cost(json, &profile->quantifiers[i]);
  json_close_array(json);
  json_open_array(json, "theories");
  for (size_t i = 0; i < profile->theory_count; i++)
    write_theory_cost(json, &profile->theories[i]);
  json_close_array(json);
  if (profile->loop.rounds)
    write_loop(json, &profile->loop);
}
