// Command hello prints a framed greeting, with both vendored modules.
package main

import (
	"fmt"
	"log"

	"example.com/banner"
	"example.com/greeting"
)

func main() {
	text, err := greeting.In("en", "Bazel")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(banner.Frame(text))
}
