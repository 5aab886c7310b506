package report

import (
	"math"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"

	"github.com/flowbatch/flowbatch/models"
)

// nameForm is one way to write a job's name in its box.
type nameForm struct {
	Lines []string `json:"lines"`
	Width float64  `json:"width"`
}

func formOf(lines ...string) nameForm {
	form := nameForm{Lines: lines}
	for _, line := range lines {
		form.Width = max(form.Width, math.Round(textWidth(line)))
	}
	return form
}

// nameForms returns the ways to write each job's name, the fullest first: whole,
// on two lines, as a word that no other job has, and cut short.
func nameForms(jobs []models.Job) [][]nameForm {
	words, uses := make([][]string, len(jobs)), map[string]int{}
	for j, job := range jobs {
		words[j] = strings.Fields(Text(job.Name))
		for _, word := range words[j] {
			uses[word]++
		}
	}
	forms := make([][]nameForm, len(jobs))
	for j, job := range jobs {
		short := Text(job.Name)
		forms[j] = []nameForm{formOf(short)}
		if own := words[j]; len(own) > 1 {
			forms[j] = append(forms[j], twoLines(own))
			if first, last := own[0], own[len(own)-1]; uses[first] == 1 || uses[last] == 1 {
				if short = first; uses[first] > 1 {
					short = last
				}
				forms[j] = append(forms[j], formOf(short))
			}
		}
		// A name cut to fewer letters would say nothing.
		for _, letters := range []int{24, 14, 9, 6} {
			if uniseg.StringWidth(short) > letters {
				forms[j] = append(forms[j], formOf(clip(short, letters)))
			}
		}
	}
	return forms
}

// twoLines breaks words where that gives the most even lines.
func twoLines(words []string) nameForm {
	at, first, second := 1, textWidth(words[0]), textWidth(strings.Join(words[1:], " "))
	for ; at < len(words)-1; at++ {
		moved := textWidth(words[at] + " ")
		if first+moved >= second {
			break
		}
		first, second = first+moved, second-moved
	}
	return formOf(strings.Join(words[:at], " "), strings.Join(words[at:], " "))
}

// textWidth estimates the pixels that text takes, since the reader's font is not known.
func textWidth(text string) float64 {
	width := float64(uniseg.StringWidth(text)) * letterWidth
	for _, r := range text {
		switch {
		case strings.ContainsRune(" .,-Ifijlrt", r):
			width -= 0.4 * letterWidth
		case strings.ContainsRune("MWmw", r):
			width += 0.5 * letterWidth
		case unicode.IsUpper(r):
			width += 0.15 * letterWidth
		}
	}
	return width
}
