; A ring buffer of eight bytes against its specification, a list with the newest byte first. The
; pointers have a fourth bit, which tells a full buffer from an empty one.
(define-sort Byte () (_ BitVec 8))
(define-sort Pointer () (_ BitVec 4))
(define-sort Cells () (Array (_ BitVec 3) Byte))
(declare-datatype Log ((empty) (add (newest Byte) (older Log))))

(define-fun slot ((p Pointer)) (_ BitVec 3) ((_ extract 2 0) p))
(define-fun-rec count ((log Log)) Pointer
  (match log ((empty #x0) ((add byte rest) (bvadd #x1 (count rest))))))
(define-fun-rec length ((log Log)) Int
  (match log ((empty 0) ((add byte rest) (+ 1 (length rest))))))

; The cells before the write pointer hold the log.
(define-fun-rec holds ((cells Cells) (write Pointer) (log Log)) Bool
  (match log ((empty true)
              ((add byte rest) (let ((last (bvsub write #x1)))
                                 (and (= (select cells (slot last)) byte)
                                      (holds cells last rest)))))))
(define-fun represents ((cells Cells) (read Pointer) (write Pointer) (log Log)) Bool
  (and (<= (length log) 8) (= (bvsub write read) (count log)) (holds cells write log)))

(declare-const cells Cells)
(declare-const read Pointer)
(declare-const write Pointer)
(declare-const log Log)
(declare-const byte Byte)
(assert (represents cells read write log))

; The pointers are equal only if the buffer is empty.
(push 1)
(assert (and (= read write) (distinct log empty)))
(check-sat) ; unsat
(pop 1)

; A write to a buffer that is not full adds the byte to the log, and spoils no other.
(push 1)
(assert (distinct (bvxor read write) #x8))
(assert (not (represents (store cells (slot write) byte) read (bvadd write #x1) (add byte log))))
(check-sat) ; unsat
(pop 1)

; Without that test a write can destroy a byte that nobody has read.
(assert (not (holds (store cells (slot write) byte) write log)))
(check-sat) ; sat
(get-value ((length log))) ; (((length log) 8))
