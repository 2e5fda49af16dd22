# shellcheck shell=bash
# The customization alone, with the memory that it writes to new each time.

for threads in 1 2; do
	seconds=$(engine customize "$threads")
	sql --output=/dev/null --command="SELECT bench.record('customization, threads: $threads', $seconds)"
done
