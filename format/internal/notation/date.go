package notation

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Date is a calendar date, whose day and month may still be in doubt.
type Date struct {
	// DayFirst and MonthFirst are its two readings. An impossible one is zero,
	// and they are equal when the order of the parts is certain.
	DayFirst, MonthFirst time.Time
}

var (
	timeOfDay = regexp.MustCompile(`(?i)(?:,? |T)(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)?Z?$`)
	yearFirst = regexp.MustCompile(`^(\d{4})[-/.年](\d{1,2})[-/.月](\d{1,2})日?$`)
	yearLast  = regexp.MustCompile(`^(\d{1,2})([-/.]) ?(\d{1,2})[-/.] ?(\d{4}|\d\d)$`)
	weekday   = regexp.MustCompile(`^(?i:mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so)[a-z]{0,6}\.?,? `)
	withMonth = []string{"2 Jan 2006", "2 January 2006", "2 Jan 06", "Jan 2 2006", "January 2 2006"}
	spacing   = strings.NewReplacer(", ", " ", ". ", " ", "-", " ")
)

// ParseDate reads trimmed text such as 2026-03-02 06:00, 2.3.2026 or 2 Mar 2026.
func ParseDate(text string) (date Date, ok bool) {
	if len(text) < 6 || len(text) > 40 || !strings.ContainsAny(text, "-/. 年") || !strings.ContainsAny(text, "0123456789") {
		return date, false
	}
	text = strings.TrimPrefix(text, weekday.FindString(text))
	var clock time.Duration
	if match := timeOfDay.FindStringSubmatch(text); match != nil {
		hour := whole(match[1])
		if match[4] != "" {
			hour %= 12
		}
		if strings.EqualFold(match[4], "pm") {
			hour += 12
		}
		clock = time.Duration(3600*hour+60*whole(match[2])+whole(match[3])) * time.Second
		text = strings.TrimSuffix(text, match[0])
	}
	on := func(year, month, day string) time.Time {
		if len(year) == 2 {
			year = "20" + year
		}
		midnight, err := time.Parse("2006-1-2", year+"-"+month+"-"+day)
		if err != nil || clock > 24*time.Hour {
			return time.Time{}
		}
		return midnight.Add(clock)
	}
	if match := yearLast.FindStringSubmatch(text); match != nil {
		date.DayFirst, date.MonthFirst = on(match[4], match[3], match[1]), on(match[4], match[1], match[3])
		if match[2] == "." {
			date.MonthFirst = date.DayFirst
		}
		return date, !date.DayFirst.IsZero() || !date.MonthFirst.IsZero()
	}
	if match := yearFirst.FindStringSubmatch(text); match != nil {
		date.DayFirst = on(match[1], match[2], match[3])
	}
	for _, layout := range withMonth {
		if midnight, err := time.Parse(layout, spacing.Replace(text)); err == nil {
			date.DayFirst = midnight.Add(clock)
		}
	}
	date.MonthFirst = date.DayFirst
	return date, !date.DayFirst.IsZero()
}

// whole returns 0 for a part that is absent.
func whole(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
