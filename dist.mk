# "make dist" packs the last commit for PGXN, less what .gitattributes leaves out.

DIST_VERSION = $(shell sed -n 's/^  "version": "\(.*\)",$$/\1/p' META.json)
DIST_NAME = byway-$(DIST_VERSION)

.PHONY: dist
dist:
	@git diff --quiet HEAD || echo "The archive will lack the changes that are not committed." >&2
	git archive --format=zip --prefix=$(DIST_NAME)/ --output=$(DIST_NAME).zip HEAD
