# shellcheck shell=bash
# The customization alone, on two threads.

plain=$(engine customize 2)
turning=$(engine customize 2 turns)
sql --output=/dev/null --command="
	SELECT bench.record('customization', $plain),
		bench.record('customization, with turns', $turning, peer => 'customization', at_most => 4)"
