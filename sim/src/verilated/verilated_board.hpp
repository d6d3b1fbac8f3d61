#pragma once

#include "bqemu/board_logic.hpp"
#include "verilated/verilated_rtl.hpp"

namespace bqemu {

/// A Verilated top with the pins of bq_board_logic.
template <typename Top>
class VerilatedBoard final : public BoardLogic {
 public:
  explicit VerilatedBoard(std::int64_t clock_hz = kBoardClockHz) : clock_hz_(clock_hz) {}

  std::int64_t clock_hz() const override { return clock_hz_; }
  Top* operator->() const { return rtl_.operator->(); }

  void clock(BoardPins& pins) override {
    rtl_->dq_i = pins.dq;
    rtl_->pdet_i = pins.pdet;
    rtl_->disp_i = pins.button_released;
    rtl_->uart_rx_i = pins.uart_rx;
    rtl_->spi_miso_i = pins.miso;
    rtl_->scl_i = pins.scl;
    rtl_->sda_i = pins.sda;
    rtl_.clock();
    pins.dq_pull = rtl_->dq_pull_o;
    pins.stat_pull = rtl_->stat_pull_o;
    pins.activity = rtl_->activity_o;
    pins.leds_lit = rtl_->led_pull_o;
    pins.uart_tx = rtl_->uart_tx_o;
    pins.cs_n = rtl_->spi_cs_no;
    pins.sck = rtl_->spi_sck_o;
    pins.mosi = rtl_->spi_mosi_o;
    pins.scl_pull = rtl_->scl_pull_o;
    pins.sda_pull = rtl_->sda_pull_o;
  }

 private:
  std::int64_t clock_hz_;
  VerilatedRtl<Top> rtl_;
};

}  // namespace bqemu
