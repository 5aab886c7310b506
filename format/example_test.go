package format_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/flowbatch/flowbatch/format"
)

func ExampleReadInstance() {
	sheet := "Order;Cast;Mill;Total;Deadline\nGear;3,5;5;8,5;20\nShaft;2;1;3;\n"
	in, reading, err := format.ReadInstance(strings.NewReader(sheet), "orders.csv", format.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(in.Jobs[0].Name, in.Jobs[0].Processing)
	fmt.Println(reading.Attributes)
	fmt.Println(reading.LeftOut)
	// Output:
	// Gear [3.5 5]
	// [column E "Deadline" as due]
	// [column D "Total" (a total or other summary)]
}
