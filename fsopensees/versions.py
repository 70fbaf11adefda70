"""The versions of the packages that a result depends on, found without loading them."""


def version(package: str) -> str:
    from importlib import metadata  # slow to import

    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def versions() -> dict[str, str]:
    import platform  # every child process imports this module

    packages = ("fsopensees", "openseespy", "numpy", "scipy", "highspy")
    return {"python": platform.python_version()} | {package: version(package) for package in packages}
