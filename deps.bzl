go = [
    module(
        name = "example.com/banner",
        version = "v1.2.0",
        sum = "h1:6ct5hO5ORxhZwJa3LVPQexaLURhZeN6h38Whz9049mQ=",
        patches = ["patches/banner-border.patch"],
        packages = [
            "example.com/banner",
            "example.com/banner/internal/width",
        ],
    ),
    module(
        name = "example.com/greeting",
        version = "v1.0.0",
        sum = "h1:3RmmXz6lWj1jJbffHM0nIMV111B5Xs+q2BIebJL4Phs=",
        packages = ["example.com/greeting"],
    ),
]
