# For the sanitize preset. Verilator's output is not ours, and most of the time is spent in it.
function(bqemu_adapt_model library top chip)
  target_compile_options(${library} PRIVATE -O2 -g0 -fno-sanitize=all)
endfunction()
