"""Generated clients name their classes after the components of the API's schema."""

from pathlib import Path

from drf_spectacular.generators import SchemaGenerator


def test_every_component_of_release_1_1_keeps_its_name(db):
    released = (Path(__file__).parent / "api-components-1.1.txt").read_text().split()
    components = SchemaGenerator().get_schema(public=True)["components"]["schemas"]
    assert set(released) - components.keys() == set()
