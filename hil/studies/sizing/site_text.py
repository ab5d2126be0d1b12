"""A sized site as the text of a site file."""

import yaml

from controller.site.reading.nodes import Node

HEADER = """\
# Sized by `forebay size`. The sizes are not those of any product: round them up to what you can buy, and
# simulate again with the same data files. Devices and sensors' ranges are as they were: go through them too.
"""


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True


def site_text(root: Node) -> str:
    plain = yaml.dump(
        _plain(root), Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None
    )
    return HEADER + plain


def _plain(node: Node) -> object:
    if node.is_mapping:
        return {key: _plain(entry) for key, entry in node.entries.items()}
    return [_plain(item) for item in node.value] if isinstance(node.value, tuple) else node.value
