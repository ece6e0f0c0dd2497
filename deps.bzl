go = [
    module(
        name = "example.com/banner",
        version = "v1.2.0",
        patches = ["patches/banner-border.patch"],
        packages = [
            "example.com/banner",
            "example.com/banner/internal/width",
        ],
    ),
    module(
        name = "example.com/greeting",
        version = "v1.0.0",
        packages = ["example.com/greeting"],
    ),
]
