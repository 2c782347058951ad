import os

import pytest

from cradlegraph.graph_model.errors import ServerError
from cradlegraph.graph_model.server.java import java_command

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX permissions")


@pytest.mark.parametrize("chosen", ["java", "bin/java", "~/bin/java"])
def test_a_chosen_java_is_found_from_any_folder(chosen, tmp_path, monkeypatch):
    java = tmp_path / "bin" / "java"
    java.parent.mkdir()
    java.touch(mode=0o755)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(java.parent))
    monkeypatch.setenv("CRADLEGRAPH_JAVA", chosen)
    assert java_command(tmp_path)[0] == str(java)


def test_a_folder_is_no_java(tmp_path, monkeypatch):
    monkeypatch.setenv("CRADLEGRAPH_JAVA", str(tmp_path))
    with pytest.raises(ServerError, match=r"CRADLEGRAPH_JAVA is .* not a program.*unset it"):
        java_command(tmp_path)
