import hashlib
import re

from cradlegraph.graph_model.server.pins import NEO4J_VERSION, pin_lines, read_pins


def test_the_pins_are_those_of_the_stated_version():
    pins = read_pins()
    assert f"neo4j-{NEO4J_VERSION}.jar" in {pin.filename for pin in pins}
    assert len({pin.filename for pin in pins}) == len(pins)
    assert all(re.fullmatch(r"[0-9a-f]{64}", pin.sha256) for pin in pins)


def test_pins_are_made_from_mavens_list(tmp_path):
    jar = tmp_path / "some file.jar"
    jar.write_bytes(b"jar")
    sha256 = hashlib.sha256(b"jar").hexdigest()
    listing = f"""
The following files have been resolved:
   org.example:b:jar:linux:2.0:runtime:{jar} -- module b [auto]
   org.example:a:jar:1.0:compile:{jar}
"""
    assert pin_lines(listing) == [
        f"org.example:a:1.0 {sha256}",
        f"org.example:b:2.0:linux {sha256}",
    ]
