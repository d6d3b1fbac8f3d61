`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The eight self-discharge bands: 0 below 0 C, then one for each 10 C, and 7 from 60 C up.
module bq_temperature_band (
    input  wire  [8:0] kelvin_i,
    output logic [2:0] band_o     // the self-discharge rate is 2^band_o / 8 of that at 25 C
);

  localparam int ZeroCelsius = 273;

  always_comb begin
    band_o = 3'd0;
    for (int band = 1; band < 8; band++) begin
      if (kelvin_i >= 9'(ZeroCelsius + 10 * (band - 1))) band_o = 3'(band);
    end
  end

endmodule

`resetall
