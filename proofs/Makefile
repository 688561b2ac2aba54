# `make -C proofs` checks every proof.
all clean: Makefile.coq
	$(MAKE) -f Makefile.coq $@

Makefile.coq: _CoqProject
	coq_makefile -f _CoqProject -o $@

.PHONY: all clean
