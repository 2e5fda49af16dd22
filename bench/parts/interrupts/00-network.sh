# shellcheck shell=bash

[[ -n ${coordinates:-} ]] || usage_error "part \"interrupts\" needs --coordinates along with --graph"
open_dimacs "${graph:?}" "$coordinates"
