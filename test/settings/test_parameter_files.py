import pytest
import yaml

from netmfg_ros import InputError, load_settings

OURS = {"ros__parameters": {"robots": 4, "use_sim_time": True}}
THEIRS = {"ros__parameters": {"robots": "many", "wheels": {"separation": 0.2}}}


def load(folder, document):
    (folder / "p.yaml").write_text(yaml.safe_dump(document))
    return load_settings(folder / "p.yaml")


@pytest.mark.parametrize(
    "document",
    [
        {"/**": OURS},
        {"world": OURS, "amcl": THEIRS},
        {"/lab/robot_0/agent": OURS, "/lab/world": OURS},
        {"/**": {"world": OURS, "wheel_controller": THEIRS}},
        {"simulation": {"/*": OURS}},
        {"/**/monitor": OURS, "/**": {"ros__parameters": {"robots": 9, "base_frame": "x"}}},
    ],
)
def test_the_forms_that_labs_keep(tmp_path, document):
    assert load(tmp_path, document) == load_settings(robots=4)


def test_a_dump_of_a_node_whose_config_is_gone(tmp_path):
    settings = load_settings("shape", radius=0.4)
    own = {"config": "/gone/config.yaml", "restarted": False, "use_sim_time": False}
    own["qos_overrides"] = {"/parameter_events": {"publisher": {"depth": 1000}}}
    assert load(tmp_path, {"/world": {"ros__parameters": settings.as_dict() | own}}) == settings


def test_parameters_lie_over_the_config_that_they_name(tmp_path):
    (tmp_path / "base.yaml").write_text("radius: 0.5\nrobots: 7")
    document = {"/**": {"ros__parameters": {"config": "base.yaml", "robots": 4}}}
    assert load(tmp_path, document) == load_settings(radius=0.5, robots=4)


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ({"amcl": THEIRS}, "no ros__parameters under"),
        ({"/**": {"robots": 4}}, "no ros__parameters under"),
        ({"/**": {"ros__parameters": {"raduis": 1}}}, "Did you mean 'radius'"),
        ({"world": {"ros__parameters": {"wheels": 1}}}, "unknown setting 'wheels'"),
        ({"agent": {"ros__parameters": {"robots": 5}}, "world": OURS}, "Nodes must agree"),
        ({"/**": {"ros__parameters": {"config": "p.yaml"}}}, "leads back to this file"),
    ],
)
def test_what_cannot_be_meant_is_refused(tmp_path, document, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, document)
