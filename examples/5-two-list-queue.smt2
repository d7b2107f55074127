; A queue made of two lists. Each check asks for a counterexample to one property, for queues of
; every length.
(declare-sort Job 0)
(declare-datatype List ((nil) (cons (head Job) (tail List))))
(declare-datatype Queue ((queue (front List) (back List))))

(define-fun-rec length ((x List)) Int
  (match x ((nil 0) ((cons job rest) (+ 1 (length rest))))))
(define-fun-rec jobs ((x List)) (Bag Job)
  (match x ((nil (as bag.empty (Bag Job)))
            ((cons job rest) (bag.union_disjoint (bag job 1) (jobs rest))))))
(define-fun-rec reverse-onto ((x List) (done List)) List
  (match x ((nil done) ((cons job rest) (reverse-onto rest (cons job done))))))

(define-fun size ((q Queue)) Int (+ (length (front q)) (length (back q))))
(define-fun contents ((q Queue)) (Bag Job) (bag.union_disjoint (jobs (front q)) (jobs (back q))))

; The invariant: the front is empty only if the whole queue is.
(define-fun valid ((q Queue)) Bool (=> (= (front q) nil) (= (back q) nil)))
(define-fun repair ((q Queue)) Queue
  (ite (= (front q) nil) (queue (reverse-onto (back q) nil) nil) q))
(define-fun enqueue ((q Queue) (job Job)) Queue (repair (queue (front q) (cons job (back q)))))
(define-fun dequeue ((q Queue)) Queue (repair (queue (tail (front q)) (back q))))
(define-fun peek ((q Queue)) Job (head (front q)))

(declare-const q Queue)
(declare-const job Job)
(assert (valid q))

; Enqueueing keeps the invariant, and adds just that job.
(push 1)
(assert (not (and (valid (enqueue q job))
                  (= (size (enqueue q job)) (+ (size q) 1))
                  (= (contents (enqueue q job)) (bag.union_disjoint (contents q) (bag job 1))))))
(check-sat) ; unsat
(pop 1)

; Dequeueing keeps it too, and removes just the job that `peek` shows.
(push 1)
(assert (> (size q) 0))
(assert (not (and (valid (dequeue q))
                  (= (size (dequeue q)) (- (size q) 1))
                  (= (contents q) (bag.union_disjoint (contents (dequeue q)) (bag (peek q) 1))))))
(check-sat) ; unsat
(pop 1)

; A dequeue that forgets to repair breaks the invariant.
(assert (<= 1 (size q) 2))
(assert (not (valid (queue (tail (front q)) (back q)))))
(check-sat) ; sat
(get-value ((length (back q)))) ; (((length (back q)) 1))
