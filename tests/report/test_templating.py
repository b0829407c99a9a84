"""The compiled templates that are kept on disk."""

from fiberfe.report import templating


def test_a_damaged_or_lost_cache_costs_no_page(tmp_path, monkeypatch):
    def page(folder):
        monkeypatch.setattr(templating, "cache_folder", lambda: folder)
        template = templating.environment.__wrapped__().get_template("page.html")
        return template.render(version="1", style="a > b {}", scripts=["1 < 2"], data=None)

    whole = page(tmp_path)
    assert "<style>a > b {}</style>" in whole and "<script>1 < 2</script>" in whole
    (kept,) = tmp_path.iterdir()
    content = kept.read_bytes()
    for length in (len(content), len(content) // 2, 30, 0):
        kept.write_bytes(content[:length])
        assert page(tmp_path) == whole
    assert page(tmp_path / "gone") == page(None) == whole
