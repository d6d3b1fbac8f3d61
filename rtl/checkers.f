rtl/check/bq_check_pulse.sv
rtl/check/bq_check_limit.sv
rtl/check/bq_hdq_checker.sv
rtl/check/bq_check_sdq_turn.sv
rtl/check/bq_sdq_checker.sv
rtl/check/bq_check_advice.sv
rtl/check/bq_hdq_host_checker.sv
rtl/check/bq_sdq_host_checker.sv
