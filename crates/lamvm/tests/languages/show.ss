; Prints the normal form of a value in BLC, by calling it with variables that record their arguments.
(define lamvm-records (make-eq-hashtable))

; A record is the level of a variable, or a pair of a record and an argument.
(define (lamvm-stuck record)
  (let ((stuck (lambda (argument) (lamvm-stuck (cons record argument)))))
    (eq-hashtable-set! lamvm-records stuck record)
    stuck))

(define (lamvm-show whole)
  (let show ((value whole) (depth 0))
    (let ((record (if (procedure? value) (eq-hashtable-ref lamvm-records value #f) value)))
      (cond ((not record)
             (display "00")
             (show (value (lamvm-stuck depth)) (+ depth 1)))
            ((pair? record)
             (display "01")
             (show (car record) depth)
             (show (cdr record) depth))
            (else
             (display (make-string (- depth record) #\1))
             (display "0")))))
  (newline))
