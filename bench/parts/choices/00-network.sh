# shellcheck shell=bash

open_dimacs "${graph:?}"
