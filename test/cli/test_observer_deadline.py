from netmfg_ros import load_settings
from netmfg_ros.cli.observer_deadline import ObserverDeadline


def test_observers_get_a_minute_from_the_last_row(tmp_path):
    deadline = ObserverDeadline(load_settings("demo"), metrics := tmp_path / "metrics.csv")
    assert not any(deadline.has_passed(1000 + n / 4) for n in range(200))
    metrics.write_text("a row\n")
    passed = [deadline.has_passed(1050 + n / 4) for n in range(300)]
    assert passed.index(True) == 4 * 60 + 1
