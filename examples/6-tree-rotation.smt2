; A right rotation keeps a tree's size and keys, and changes its height by at most one.
;
;         y            x
;        / \          / \
;       x   c   =>   a   y
;      / \              / \
;     a   b            b   c
(declare-datatype Tree ((leaf) (node (left Tree) (key Int) (right Tree))))
(define-fun max ((m Int) (n Int)) Int (ite (< m n) n m))

(define-fun-rec size ((t Tree)) Int
  (match t ((leaf 0) ((node l k r) (+ 1 (size l) (size r))))))
(define-fun-rec height ((t Tree)) Int
  (match t ((leaf 0) ((node l k r) (+ 1 (max (height l) (height r)))))))
(define-fun-rec keys ((t Tree)) (Set Int)
  (match t ((leaf (as set.empty (Set Int)))
            ((node l k r) (set.insert k (set.union (keys l) (keys r)))))))

(define-fun rotate ((y Tree)) Tree
  (let ((x (left y))) (node (left x) (key x) (node (right x) (key y) (right y)))))

(declare-const t Tree)
(assert (and ((_ is node) t) ((_ is node) (left t))))

(push 1)
(assert (not (and (= (size (rotate t)) (size t))
                  (= (keys (rotate t)) (keys t))
                  (<= (- 1) (- (height (rotate t)) (height t)) 1))))
(check-sat) ; unsat
(pop 1)

; Can it make a tree of two nodes lower? Of three?
(assert (< (height (rotate t)) (height t)))
(push 1)
(assert (= (size t) 2))
(check-sat) ; unsat
(pop 1)
(assert (= (size t) 3))
(check-sat) ; sat
(get-value ((height t) (height (rotate t)))) ; (((height t) 3) ((height (rotate t)) 2))
