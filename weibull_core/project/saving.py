"""Save a project."""

import io
import json
import zipfile
from dataclasses import asdict
from typing import Any

from weibull_core import limits
from weibull_core.errors import LimitError
from weibull_core.project.opening import MANIFEST, MANIFEST_BYTES, VERSION, member_name
from weibull_core.project.stored import Project, StoredSite, project_of
from weibull_core.record import Source, Summary
from weibull_core.study.analysis import Analysis
from weibull_core.version import __version__
from weibull_core.workspace.inputs import Input
from weibull_core.workspace.model import Workspace


def project_file(analysis: Analysis) -> bytes:
    return packed(Project([StoredSite.of(analysis)]))


def workspace_file(workspace: Workspace) -> bytes:
    return packed(project_of(workspace))


def packed(project: Project) -> bytes:
    members: dict[Source, int] = {}  # a file that several sites use is stored once

    def files_of(source: Source) -> dict[str, Any]:
        files = [
            {
                "name": file.name,
                "member": members.setdefault(file, len(members)),
                "sha256": file.digest,
                "is_file": file.is_file,
            }
            for file in source.each_file
        ]
        return {"files": files}

    def entry(data: Input) -> dict[str, Any]:
        if isinstance(data.content, Summary):
            return {"summary": asdict(data.content), "options": data.options.given()}
        return files_of(data.content) | {"options": data.options.given(), "choices": data.saved.choices}

    def site_entry(site: StoredSite) -> dict[str, Any]:
        return {
            "data": entry(site.data),
            "reference": site.reference and entry(site.reference),
            "figures": site.figures,
            "turbine": site.turbine if isinstance(site.turbine, str) else files_of(site.turbine.source),
            "settings": {**site.settings, "exclusions": list(map(asdict, site.settings["exclusions"]))},
            "unmeasured": site.unmeasured,
            "heights_aside": list(site.heights_aside.items()),
        }

    manifest = {
        "version": VERSION,
        "windfit": __version__,
        "sites": list(map(site_entry, project.sites)),
        "shown": project.shown,
        "is_hub_automatic": project.is_hub_automatic,
        "curve": project.curve and files_of(project.curve.source),
    }
    contents = {MANIFEST: json.dumps(manifest, indent=1, default=_plain).encode()}
    contents |= {member_name(number): file.content for file, number in members.items()}
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in contents.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, compresslevel=3)
    is_too_large = sum(map(len, contents.values())) > limits.UNPACKED_BYTES or output.tell() > limits.FILE_BYTES
    if is_too_large or len(contents[MANIFEST]) > MANIFEST_BYTES:
        raise LimitError("The project would be too large to open again. Save fewer sites in one.")
    return output.getvalue()


def _plain(value: Any) -> Any:
    """Dates, times and NumPy's numbers."""
    return value.isoformat() if hasattr(value, "isoformat") else value.item()
