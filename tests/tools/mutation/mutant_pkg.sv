`default_nettype none

package mutant_pkg;

  bit is_on[4096];  // by a mutant's number

endpackage

`resetall
