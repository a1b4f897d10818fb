# `make` compiles the proofs, checks that they assume nothing, and has coqchk check them again.
LOAD := -Q . Crawler
COQC := coqc -q -w -notation-overridden $(LOAD)
SOURCES := $(wildcard *.v)

# The names that a file declares, from the index that coqc writes, so that none can be missed.
declared = awk '$$1 ~ /^(prf|thm|def|ax|inst)$$/ { print ($$3 == "<>" ? "" : $$3 ".") $$4 }' $(1).glob

.PHONY: all assumptions examples kernel libraries clean
.DELETE_ON_ERROR:

all: assumptions examples kernel

%.vo: %.v
	$(COQC) $<

assumptions: Theorems.vo Examples.vo
	@names=$$($(call declared,Theorems) | sed 's/^/Theorems./'); \
	test -n "$$names" || { echo "Theorems.v states nothing" >&2; exit 1; }; \
	names="$$names $$($(call declared,Examples) | sed 's/^/Examples./')"; \
	rm -rf build && mkdir build && \
	{ echo 'From Crawler Require Theorems Examples.'; \
	  for name in $$names; do echo "Redirect \"build/$$name\" Print Assumptions $$name."; done; \
	} > build/Assumptions.v && $(COQC) build/Assumptions.v || exit 1; \
	for name in $$names; do \
	  test "$$(cat build/$$name.out)" = "Closed under the global context" || \
	    { echo "$$name rests on assumptions:" >&2; cat build/$$name.out >&2; exit 1; }; \
	  case $$name in Theorems.*) echo "$$name: closed under the global context";; esac; \
	done

examples: Theorems.vo Examples.vo
	@for name in $$($(call declared,Theorems)); do \
	  $(call declared,Examples) | grep -qx "$${name}_example" || \
	    { echo "Examples.v lacks $${name}_example" >&2; exit 1; }; \
	done

kernel: $(SOURCES:.v=.vo)
	coqchk -silent $(LOAD) $(addprefix -norec Crawler.,$(SOURCES:.v=))

# Also checks the parts of MathComp and of Coq's library that are loaded, which is much slower.
libraries: $(SOURCES:.v=.vo)
	coqchk -silent $(LOAD) $(addprefix Crawler.,$(SOURCES:.v=))

clean:
	rm -rf build .depend *.vo *.vok *.vos *.glob .*.aux

.depend: $(SOURCES)
	coqdep $(LOAD) $^ > $@

ifneq ($(MAKECMDGOALS),clean)
include .depend
endif
