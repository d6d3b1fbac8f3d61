#include "bq2016_reference.hpp"

namespace bqemu::reference {

void Bq2016Calibration::request() {
  // The manual does not say whether a request starts a running calibration afresh.
  if (left_ > 0 && (early_ || commanded_)) return;
  wait_ = about(17);
  left_ = about(34);
  commanded_ = false;
}

void Bq2016Calibration::command() {
  wait_ = 0;
  left_ = about(34);
  commanded_ = true;
  done_ = false;
}

void Bq2016Calibration::abandon() {
  left_ = 0;
  done_ = ever_done_;
  next_trim_ = trim_;
}

void Bq2016Calibration::run(double seconds, double offset) {
  if (left_ <= 0) return;
  if (wait_ > 0) {
    wait_ -= seconds;
    return;
  }
  const double most = allowance::kTrimStepMicrovolts * seconds / 2;
  next_trim_ += std::clamp(offset - next_trim_, -most, most);
  left_ -= seconds;
  if (!early_ && std::abs(offset - next_trim_) > most) left_ = std::max(left_, VfcStep::kLongest);
  if (left_ > 0) return;
  done_ = ever_done_ = true;
  trim_ = offset;
}

}  // namespace bqemu::reference
