# Prints a sweep's CSV table in Markdown. Runs that agree in the columns `row` share a line, in their order.
#   row, value   names of columns, joined by spaces
#   format       a printf format for each value
#   heading      the table's first line, as "corner|first|second"
#   published    figures to put in brackets, as "ROW=A B C;ROW=A B C"; "-" is none, and "_" a space
BEGIN { FS = "," }

FNR == 1 {
    for (i = 1; i <= NF; i++) at[$i] = i
    row_key_count = split(row, row_keys, " ")
    next
}

{
    name = $at[row_keys[1]]
    for (i = 2; i <= row_key_count; i++) name = name ", " $at[row_keys[i]]
    if (!(name in filled)) rows[++row_count] = name
    finished = !("status" in at) || $at["status"] == "finished"
    value_count = split(value, values, " ")
    split(format, formats, " ")
    for (i = 1; i <= value_count; i++) {
        figure = $at[values[i]] == "" ? "-" : sprintf(formats[i], $at[values[i]])
        cell[name, ++filled[name]] = finished ? figure : $at["status"] " at step " $at["steps"] + 1
    }
}

END {
    for (i = split(published, lists, ";"); i > 0; i--) {
        split(lists[i], pair, "=")
        for (j = split(pair[2], figures, " "); j > 0; j--) {
            gsub("_", " ", figures[j])
            if (figures[j] != "-") claim[pair[1], j] = " (" figures[j] ")"
        }
    }
    columns = gsub(/\|/, " | ", heading)
    printf "| %s |\n|", heading
    for (j = 0; j <= columns; j++) printf " --- |"
    for (i = 1; i <= row_count; i++) {
        printf "\n| %s |", rows[i]
        for (j = 1; j <= columns; j++) printf " %s%s |", cell[rows[i], j], claim[rows[i], j]
    }
    print "\n"
}
