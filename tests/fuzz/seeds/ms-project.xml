<?xml version="1.0"?>
<Project>
<StartDate>2027-03-01T08:00:00</StartDate><CalendarUID>1</CalendarUID><ExtendedAttributes><ExtendedAttribute><FieldID>1</FieldID><Alias>Trade</Alias></ExtendedAttribute></ExtendedAttributes>
<Calendars>
<Calendar><UID>1</UID><WeekDays><WeekDay><DayType>2</DayType><DayWorking>1</DayWorking><WorkingTimes><WorkingTime><FromTime>08:00:00</FromTime><ToTime>16:00:00</ToTime></WorkingTime></WorkingTimes></WeekDay><WeekDay><DayType>0</DayType><TimePeriod><FromDate>2027-03-02T00:00:00</FromDate><ToDate>2027-03-09T23:59:00</ToDate></TimePeriod></WeekDay></WeekDays></Calendar>
<Calendar><UID>2</UID><BaseCalendarUID>1</BaseCalendarUID><Exceptions><Exception><TimePeriod><FromDate>2027-03-02T00:00:00</FromDate><ToDate>2027-03-09T23:59:00</ToDate></TimePeriod><Type>1</Type><Period>2</Period><DayWorking>1</DayWorking><WorkingTimes><WorkingTime><FromTime>08:00:00</FromTime><ToTime>16:00:00</ToTime></WorkingTime></WorkingTimes></Exception></Exceptions><WorkWeeks><WorkWeek><TimePeriod><FromDate>2027-03-02T00:00:00</FromDate><ToDate>2027-03-09T23:59:00</ToDate></TimePeriod><WeekDay><DayType>3</DayType></WeekDay></WorkWeek></WorkWeeks></Calendar>
</Calendars><Tasks>
<Task><UID>1</UID><Name>Civil</Name><OutlineLevel>1</OutlineLevel><ConstraintType>4</ConstraintType><ConstraintDate>2027-03-02T08:00:00</ConstraintDate></Task>
<Task><UID>2</UID><OutlineLevel>2</OutlineLevel><Duration>PT8H0M0S</Duration><CalendarUID>1</CalendarUID><PredecessorLink><PredecessorUID>3</PredecessorUID><Type>3</Type><LinkLag>50</LinkLag><LagFormat>19</LagFormat></PredecessorLink><ExtendedAttribute><FieldID>1</FieldID><Value>CIV</Value></ExtendedAttribute></Task>
<Task><UID>3</UID><OutlineLevel>2</OutlineLevel><Duration>PT16H0M0S</Duration><ActualStart>2027-03-01T08:00:00</ActualStart><Resume>2027-03-08T08:00:00</Resume><RemainingDuration>PT4H0M0S</RemainingDuration></Task>
<Task><UID>4</UID><OutlineLevel>1</OutlineLevel><Duration>PT8H0M0S</Duration><Manual>1</Manual><Start>2027-03-03T08:00:00</Start><Finish>2027-03-03T16:00:00</Finish><PredecessorLink><PredecessorUID>1</PredecessorUID><Type>0</Type><LinkLag>-4800</LinkLag><LagFormat>8</LagFormat></PredecessorLink></Task>
<Task><UID>5</UID><OutlineLevel>1</OutlineLevel><ActualFinish>2027-03-20T16:00:00</ActualFinish></Task>
</Tasks>
<Resources><Resource><UID>1</UID><Name>Crew</Name><Type>1</Type><MaxUnits>1</MaxUnits><CalendarUID>2</CalendarUID></Resource></Resources>
<Assignments><Assignment><TaskUID>2</TaskUID><ResourceUID>1</ResourceUID><Units>0.5</Units></Assignment></Assignments>
</Project>
Activities,Distribution,Optimistic,Most likely,Pessimistic (days)
*,pert,90%,100%,130%
wbs:Civil; code:Trade=C*; name:?,uniform,4 h,,1
Risk,Probability,Activities,Optimistic,Most likely,Pessimistic
Late,30%,D; 2,5 days,10 days,12 weeks
Wet,0.4,*,5%,10%,25%
