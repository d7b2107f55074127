#include "sat/queue.h"

static void renumber(VarQueue *queue) {
  queue->stamp = 0;
  for (Var var = queue->links[0].newer; var; var = queue->links[var].newer)
    queue->links[var].stamp = ++queue->stamp;
}

void sat_queue_append(VarQueue *queue, Var var) {
  if (queue->stamp == UINT32_MAX)
    renumber(queue);
  queue->links[var] = (QueueLink){.older = queue->newest, .stamp = var ? ++queue->stamp : 0};
  queue->links[queue->newest].newer = var;
  queue->newest = var;
}

void sat_queue_move_to_front(VarQueue *queue, Var var) {
  assert(var);
  if (var == queue->newest)
    return;
  const QueueLink link = queue->links[var];
  queue->links[link.older].newer = link.newer;
  queue->links[link.newer].older = link.older;
  sat_queue_append(queue, var);
}
